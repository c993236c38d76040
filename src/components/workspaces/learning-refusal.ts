import { CommandError } from "../../errors/command-error.js";
import { IssueCode } from "../../errors/issues.js";

/** Why a WorkSpace cannot be learned as it is. */
export function learningRefusal(info: string, message: string): CommandError {
  return new CommandError({ errorCode: IssueCode.invalidCommandParameter, command: "setWorkSpaces", info, message });
}
