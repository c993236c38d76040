import { IssueCode } from "./issues.js";

/** A `CommandError` as plain data, which keeps its fields on the way out of a worker. */
export interface CommandErrorData {
  readonly errorCode: number;
  readonly command: string;
  readonly info: string;
  readonly message: string;
}

/**
 * Why a command, or starting a tracker, failed.
 *
 * @example
 * try {
 *   await tracker.command({ name: "setInitPose", param: { t: [0, 0] } });
 * } catch (error) {
 *   if (error instanceof CommandError) console.log(error.errorCode, error.message);
 * }
 */
export class CommandError extends Error implements CommandErrorData {
  override readonly name = "CommandError";
  /** VisionLib's number for this kind of failure. */
  readonly errorCode: number;
  /** The name of the command that failed; `createTracker` while starting. */
  readonly command: string;
  /** What the error is about, for programs: a URI, a key or a name. */
  readonly info: string;

  constructor(data: Omit<CommandErrorData, "command"> & { readonly command?: string }) {
    super(data.message);
    this.errorCode = data.errorCode;
    this.command = data.command ?? "";
    this.info = data.info;
  }

  /** The plain form; `new CommandError(data)` restores it. */
  toJSON(): CommandErrorData {
    return { errorCode: this.errorCode, command: this.command, info: this.info, message: this.message };
  }
}

/** An error about what a caller passed. */
export function refusal(
  info: string,
  message: string,
  errorCode: number = IssueCode.invalidCommandParameter,
): CommandError {
  return new CommandError({ errorCode, info, message });
}

export function notPossible(message: string, command?: string): CommandError {
  return new CommandError({ errorCode: IssueCode.commandNotPossibleNow, command, info: "", message });
}

/** Anything thrown, as the failure of a command. What is not a `CommandError` counts as internal. */
export function toCommandError(thrown: unknown, command: string): CommandError {
  if (thrown instanceof CommandError && thrown.command) return thrown;
  // An add-on's script has a copy of the class.
  const known = thrown as CommandError | undefined;
  if (known?.name === "CommandError" && known.toJSON) return new CommandError({ ...known.toJSON(), command });
  const error = new CommandError({
    errorCode: IssueCode.commandInternal,
    command,
    info: "",
    message: messageOf(thrown),
  });
  error.cause = thrown;
  return error;
}

export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
