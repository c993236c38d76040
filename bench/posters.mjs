// The poster tracker's accuracy, false finds and times. The photographs are left out when their folder is missing.
import { importTypeScript } from "./import-typescript.mjs";
import { BENCH_FOLDER } from "./scorer.mjs";

export async function measurePosters() {
  const { measureAbsence, measureFinding, measureFollowing, measurePhotographs } =
    await importTypeScript("poster-scenes");
  return {
    ...measureFollowing(),
    ...measureFinding(),
    ...measureAbsence(),
    ...(await measurePhotographs(BENCH_FOLDER)),
  };
}
