export const workSpacesOf = (...workSpaces: object[]) => ({
  type: "VisionLibWorkSpacesConfig",
  version: 1,
  workSpaces,
});

/** A dozen poses around where `orbit` starts, which are quick to learn and to search. */
export const SMALL_WORKSPACE = {
  type: "Simple",
  fieldOfView: 42,
  origin: { parameters: { sphereThetaStart: 40, sphereThetaLength: 45, spherePhiStart: 270, spherePhiLength: 75 } },
};
