// Runs the conformance checks on this plug-in's models. Each throws if a rule is broken.
import {
  checkCongestionControl,
  checkErrorModel,
  checkNetDevice,
  checkQueueDisc,
} from "@packetloom/conformance";
import { milliseconds } from "@packetloom/core";
import { Aimd } from "./aimd.js";
import { EveryNthErrorModel } from "./every-nth-error-model.js";
import { installSlottedLink } from "./slotted-link.js";
import { SmallFirstQueueDisc } from "./small-first-queue-disc.js";

checkErrorModel(() => new EveryNthErrorModel(10));
checkQueueDisc(() => new SmallFirstQueueDisc({ smallBytes: 200 }));
checkCongestionControl(() => new Aimd(0.7));
checkNetDevice((a, b) => installSlottedLink([a, b], { slot: milliseconds(1), delay: milliseconds(2) }));
console.log("All four models keep the rules.");
