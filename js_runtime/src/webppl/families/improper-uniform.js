import { ContinuousDistribution } from "../../distributions/distribution.js";
import { ModelError } from "../../errors.js";

/** Density 1 everywhere. */
export class ImproperUniform extends ContinuousDistribution {
  /** @returns {never} */
  sample() {
    throw new ModelError(
      "ImproperUniform cannot be drawn from",
      "give the choice a guide, or a proper prior",
    );
  }

  score() {
    return 0;
  }
}
