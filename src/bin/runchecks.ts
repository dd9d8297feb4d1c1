import { launch } from "./launch.ts";

launch("runchecks");
