import assert from "node:assert/strict";
import { test } from "node:test";
import { timeLeft } from "../src/sentences";
import type { Snapshot } from "../src/types";

test("the time left is rounded to what an estimate can tell", () => {
  const said = (secondsLeft: number | null, status = "running") =>
    timeLeft({ secondsLeft, status } as Snapshot);
  assert.deepEqual(
    [0.2, 23, 200, 9000].map((seconds) => said(seconds)),
    ["about 1 s left", "about 25 s left", "about 3 min left", "about 2.5 h left"],
  );
  assert.equal(said(null) + said(30, "paused"), "");
});
