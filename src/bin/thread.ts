/** Where an engine thread begins. */
import { loadBundle } from "../run/bundles.ts";

loadBundle("engine");
