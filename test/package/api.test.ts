import { expect, test } from "vitest";
import { reportApi } from "./support/api-report.js";

test("the public API is as reported; after a deliberate change, run `npm run api`", async () => {
  await expect(reportApi()).toMatchFileSnapshot("../../api/public-api.md");
});
