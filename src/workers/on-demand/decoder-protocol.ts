// How the tracking worker gets a decoder from the page, where the app's bundler can split it off.

import type { AddOns } from "../../commands/add-ons.js";
import type { Issue } from "../../errors/issues.js";
import type { ModelImporter } from "../../importers/model-importer.js";
import type { DecoderName } from "../../models/decoders.js";
import type { LoadedModel } from "../../models/loaded-model.js";
import type { Outcome, WorkerLifeSign } from "../worker-protocol.js";

/** Posted to the page, with a port for the `DecoderReply`. */
export interface DecoderRequest {
  readonly neededDecoder: Exclude<DecoderName, "image"> | "models" | "calibration" | "json" | "listing" | keyof AddOns;
}

export type DecoderReply =
  | { readonly source: string; readonly importer?: ModelImporter }
  | { readonly failure: string; readonly isMissingImporter?: boolean };

/** What a decoding worker offers. It serves one file, and its memory goes with it. */
export interface DecodingApi extends WorkerLifeSign {
  decode(input: unknown, importer: ModelImporter | undefined): Promise<Outcome<unknown>>;
}

/** Reads a file, or with a decoder's name runs that. Comlink would lose the class of a thrown error. */
export type AskOwner = (
  job: DecoderName | "read",
  input: unknown,
) => Promise<{ readonly value: unknown } | { readonly failure: string; readonly isMissingImporter: boolean }>;

/** What the worker that holds the model parsers offers. */
export interface ModelsApi extends WorkerLifeSign {
  load(url: string, allowLinesOnly: boolean, ask: AskOwner): Promise<Outcome<{ model: LoadedModel; issues: Issue[] }>>;
}
