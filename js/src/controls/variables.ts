/** The Variables drawer: what each column of the data is used for. */

import { h, setText } from "../dom";
import type { State } from "../state";

/** Sends a message to the kernel, where `Actions.job` gets it. */
export type Send = (type: string, details?: object) => void;

export interface Mounted {
  /** Called on every redraw. `panel` is `Subject.panel`. `state` is null while no data could be fitted. */
  update(panel: unknown, state: State | null): void;
  destroy?(): void;
}

export function mountVariables(host: HTMLElement, _send: Send): Mounted {
  const listing = h("pre");
  host.append(listing);
  return { update: (panel) => setText(listing, JSON.stringify(panel, null, 1)) };
}
