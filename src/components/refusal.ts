import { CommandError } from "../files/command-error.js";
import { IssueCode } from "../files/issues.js";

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

export function checkChoice(info: string, value: unknown, choices: readonly string[]): void {
  if (choices.includes(value as string)) return;
  throw refusal(info, `${info} must be one of ${choices.join(", ")}, not ${JSON.stringify(value)}.`);
}
