export function unreadable(cause: string): Error {
  return new Error(`is not a readable image: ${cause}`);
}

export function cutShort(): Error {
  return unreadable("it is cut short");
}
