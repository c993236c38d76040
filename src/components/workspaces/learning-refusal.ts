import { CommandError } from "../../files/command-error.js";
import { IssueCode } from "../../files/issues.js";

/** Why a WorkSpace cannot be learned as it is. */
export function learningRefusal(info: string, message: string): CommandError {
  return new CommandError({ errorCode: IssueCode.invalidCommandParameter, command: "setWorkSpaces", info, message });
}
