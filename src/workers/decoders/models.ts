import { expose } from "comlink";
import type { Issue } from "../../errors/issues.js";
import type { ModelFiles } from "../../models/decoders.js";
import { loadModel } from "../../models/load-model.js";
import { MissingImporter } from "../../models/model-fault.js";
import type { AskOwner, ModelsApi } from "../on-demand/decoder-protocol.js";
import { holdLock, toOutcome } from "../worker-protocol.js";

function filesOf(ask: AskOwner): ModelFiles {
  const run = async <Value>(...job: Parameters<AskOwner>): Promise<Value> => {
    const reply = await ask(...job);
    if ("failure" in reply) throw new (reply.isMissingImporter ? MissingImporter : Error)(reply.failure);
    return reply.value as Value;
  };
  return {
    read: (url) => run("read", url),
    decode: run,
    list: () => Promise.reject(new Error("no model lists folders")),
  };
}

const api: ModelsApi = {
  holdLock,
  load: (url, allowLinesOnly, ask) =>
    toOutcome(async () => {
      const issues: Issue[] = [];
      const model = await loadModel(url, filesOf(ask), { allowLinesOnly, onIssue: (issue) => issues.push(issue) });
      return { model, issues };
    }),
};
expose(api);
