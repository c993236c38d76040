import { CommandError } from "../../errors/command-error.js";
import { IssueCode } from "../../errors/issues.js";
import type { DecoderInput, DecoderName, DecoderOutput } from "../../models/decoders.js";
import { MissingImporter } from "../../models/model-fault.js";
import { decodeImage } from "../pixels/decode-image.js";
import { WorkerLink } from "../worker-link.js";
import type { DecoderReply, DecoderRequest, DecodingApi } from "./decoder-protocol.js";

const TIME_LIMIT_MINUTES = 5;

export function askPage(request: DecoderRequest): Promise<DecoderReply> {
  const { port1, port2 } = new MessageChannel();
  postMessage(request, { transfer: [port2] });
  return new Promise((resolve) => {
    port1.onmessage = ({ data }): void => {
      port1.close();
      resolve(data);
    };
  });
}

/** For the tracking worker: fetches a decoder from the page, and runs it in a worker of its own. */
export async function runDecoder(name: DecoderRequest["neededDecoder"], input: unknown): Promise<unknown> {
  const reply = await askPage({ neededDecoder: name });
  if ("failure" in reply) throw new (reply.isMissingImporter ? MissingImporter : Error)(reply.failure);
  const url = URL.createObjectURL(new Blob([reply.source], { type: "text/javascript" }));
  const link = new WorkerLink<DecodingApi>(url, "decoding");
  const timer = setTimeout(() => {
    const message = `was not decoded within ${TIME_LIMIT_MINUTES} minutes`;
    link.terminate(new CommandError({ errorCode: IssueCode.modelDecode, info: name, message }));
  }, TIME_LIMIT_MINUTES * 60_000);
  try {
    return await link.call((worker) => worker.decode(input, reply.importer));
  } finally {
    clearTimeout(timer);
    link.terminate();
    URL.revokeObjectURL(url);
  }
}

export function decodeInWorker<Name extends DecoderName>(
  name: Name,
  input: DecoderInput<Name>,
): Promise<DecoderOutput<Name>> {
  // The browser has its own decoders and threads for images.
  return (name === "image" ? decodeImage(input as Uint8Array) : runDecoder(name, input)) as Promise<
    DecoderOutput<Name>
  >;
}
