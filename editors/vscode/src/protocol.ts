// The server's commands, as far as the extension uses them. docs/server.md has them in full.

export interface Outcome {
  /** The manifest. */
  uri: string;
  summary: string;
}

export interface Report extends Outcome {
  /** Holds what the app printed, so it must never be read as markup. */
  text: string;
  failed?: boolean;
  /** A PNG in base64. */
  screenshot?: string;
}

export interface Description {
  uri: string;
  title: string;
  granted: number;
  unused: number;
  broad: number;
  missing: number;
  canRun: boolean;
}

export interface Starter {
  title: string;
  fileName: string;
  text: string;
}

export interface RunOptions {
  scenario?: string;
  record?: boolean;
  timeoutMs?: number;
}

export interface Results {
  "capls.run": Report;
  "capls.audit": Report;
  "capls.fix": Outcome;
  "capls.embed": Outcome;
  "capls.describe": Description | null;
  "capls.starters": Starter[];
}
