// What Android, and so a Quest, tells by the names of its cameras: "camera2 0, facing back".

/** Android numbers the rear lenses from the main one on. Nothing for any other camera. */
export function rearCameraNumber(label: string): number | undefined {
  const found = /^camera2? (\d+),.*back/i.exec(label);
  return found ? Number(found[1]) : undefined;
}

export function mainRearCamera(cameras: readonly MediaDeviceInfo[]): MediaDeviceInfo | undefined {
  const numberOf = ({ label }: MediaDeviceInfo): number => rearCameraNumber(label) ?? Infinity;
  return cameras.filter((camera) => numberOf(camera) < Infinity).sort((a, b) => numberOf(a) - numberOf(b))[0];
}

function isQuest(): boolean {
  return /OculusBrowser/.test(navigator.userAgent);
}

/** A Quest's only front camera is a drawn one, for video calls. */
export function isAvatarCamera(track: MediaStreamTrack): boolean {
  return isQuest() && (/front/i.test(track.label) || track.getSettings().facingMode === "user");
}

/** A sentence to append on a Quest, and nothing elsewhere. */
export function headsetAdvice(): string {
  return isQuest() ? ' Give the browser and this site the permission "Headset cameras", and reload.' : "";
}
