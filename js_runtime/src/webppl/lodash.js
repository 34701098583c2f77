// The bundle for programs that use `_`. The order of these imports matters: see `lodash-random.js`.

// biome-ignore assist/source/organizeImports: lodash must load second
import { restoreRandom } from "./lodash-random.js";
import lodash from "lodash";
import { addShortcuts } from "./lodash-shortcuts.js";

restoreRandom();
addShortcuts(lodash);

export { useRandom } from "./lodash-random.js";
export default lodash;
