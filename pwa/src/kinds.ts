/** The one place in the app that names the kinds of survey. */

import type { Kind } from "./app/kind.ts";
import { creel } from "./creel/index.ts";
import { index } from "./index/index.ts";
import { weir } from "./weir/index.ts";

export const KINDS: Record<string, Kind> = { creel, index, weir };
