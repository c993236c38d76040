// In the worker that the modules embed, the build puts this in place of worker-add-ons.ts. An app then downloads an
// add-on only when it uses that.
import type { AddOns } from "../../commands/add-ons.js";
import { messageOf, refusal } from "../../errors/command-error.js";
import { IssueCode } from "../../errors/issues.js";
import { askPage } from "./decoding-client.js";

declare function importScripts(url: string): void;

/** Each script in `add-ons` puts itself here. */
const loaded: Partial<AddOns> = {};
Object.assign(self, { addOns: loaded });

export async function loadAddOn<Name extends keyof AddOns>(name: Name): Promise<AddOns[Name]> {
  if (!loaded[name]) {
    const reply = await askPage({ neededDecoder: name });
    if ("failure" in reply) throw refusal(name, `The tracker ${reply.failure}`, IssueCode.fileRead);
    const url = URL.createObjectURL(new Blob([reply.source], { type: "text/javascript" }));
    try {
      importScripts(url);
    } catch (error) {
      const message = `The ${name} code may not run (${messageOf(error)}). Allow script-src blob:, or set createWorker.`;
      throw refusal(name, message, IssueCode.featureUnsupported);
    } finally {
      URL.revokeObjectURL(url);
    }
  }
  return loaded[name] as AddOns[Name];
}
