import type { ImageSource } from "../config/types.js";
import type { Issue } from "../errors/issues.js";
import { openCamera } from "./camera.js";
import type { FrameSource } from "./frame-source.js";
import { InjectedSource } from "./injected-source.js";
import type { OnTapNeeded } from "./playback.js";
import { SequenceSource } from "./sequence-source.js";
import { StreamSource } from "./stream-source.js";
import { VideoFileSource } from "./video-file-source.js";

interface SourcePlatform {
  readFile(url: string): Promise<Blob>;
  onIssue(issue: Issue): void;
  readonly onTapNeeded: OnTapNeeded;
}

/** Opens the image source that a configuration names. */
export async function openConfiguredSource(
  source: ImageSource,
  { readFile, onIssue, onTapNeeded }: SourcePlatform,
): Promise<FrameSource> {
  switch (source.type) {
    case "camera":
      return new StreamSource(await openCamera(source, onIssue), "owned", onTapNeeded);
    case "video":
      return new VideoFileSource(
        source.uri,
        /^(https?|blob):/.test(source.uri) ? undefined : await readFile(source.uri),
        onTapNeeded,
      );
    case "imageSequence":
      return new SequenceSource(source.frames, readFile);
    case "inject":
      return new InjectedSource();
  }
}
