// In the worker that the modules embed, the build puts this in place of models/load-model.ts. An app that tracks the
// meshes of its scene then never downloads the parsers.
import { proxy } from "comlink";
import { messageOf } from "../../errors/command-error.js";
import { IssueCode } from "../../errors/issues.js";
import { fileError } from "../../files/read-file.js";
import type { ModelFiles } from "../../models/decoders.js";
import type { LoadOptions } from "../../models/load-model.js";
import type { LoadedModel } from "../../models/loaded-model.js";
import { MissingImporter } from "../../models/model-fault.js";
import { WorkerLink } from "../worker-link.js";
import type { AskOwner, ModelsApi } from "./decoder-protocol.js";
import { askPage } from "./decoding-client.js";

/** One worker serves all the files that load at a time, and its memory goes with the last. */
let parsers: Promise<{ link: WorkerLink<ModelsApi>; scriptUrl: string }> | undefined;
let users = 0;

async function startParsers(): Promise<Awaited<NonNullable<typeof parsers>>> {
  const reply = await askPage({ neededDecoder: "models" });
  if ("failure" in reply) throw new Error(reply.failure);
  const scriptUrl = URL.createObjectURL(new Blob([reply.source], { type: "text/javascript" }));
  return { link: new WorkerLink(scriptUrl, "decoding"), scriptUrl };
}

function serve(files: ModelFiles): AskOwner {
  return async (job, input) => {
    try {
      return { value: await (job === "read" ? files.read(input as string) : files.decode?.(job, input as never)) };
    } catch (error) {
      return { failure: messageOf(error), isMissingImporter: error instanceof MissingImporter };
    }
  };
}

export async function loadModel(url: string, files: ModelFiles, options: LoadOptions = {}): Promise<LoadedModel> {
  parsers ??= startParsers();
  users++;
  const started = parsers;
  try {
    const { link } = await started.catch((error) =>
      Promise.reject(fileError(IssueCode.modelDecode, url, messageOf(error))),
    );
    const { model, issues } = await link.call((worker) =>
      worker.load(url, options.allowLinesOnly ?? false, proxy(serve(files))),
    );
    for (const issue of issues) options.onIssue?.(issue);
    return model;
  } finally {
    if (--users === 0) {
      parsers = undefined;
      const { link, scriptUrl = "" } = await started.catch(() => ({ link: undefined, scriptUrl: undefined }));
      link?.terminate();
      URL.revokeObjectURL(scriptUrl);
    }
  }
}
