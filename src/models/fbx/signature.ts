export function isBinaryFbx(bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(0, 18)) === "Kaydara FBX Binary";
}
