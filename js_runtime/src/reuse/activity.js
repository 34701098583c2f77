import { effects } from "../machine/effects.js";
import { machine, weight } from "../machine/engine.js";
import { positionInStream } from "../random/index.js";

/** Where an execution stood, so as to tell later whether it has only computed since. */
export class Activity {
  constructor() {
    this.effects = effects.count;
    this.stateUses = effects.stateUses;
    this.draws = machine.engine.draws;
    this.position = positionInStream();
    this.weight = weight[0];
  }

  /** Whether there has been no effect, no draw and no weight. */
  wasQuiet() {
    return (
      this.effects === effects.count &&
      this.draws === machine.engine.draws &&
      this.position === positionInStream() &&
      this.weight === weight[0]
    );
  }

  usedState() {
    return this.stateUses !== effects.stateUses;
  }
}
