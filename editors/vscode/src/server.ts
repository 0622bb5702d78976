import { EventEmitter, extensions, window, workspace, type CancellationToken, type Uri } from "vscode";
import {
  ExecuteCommandRequest,
  LanguageClient,
  RevealOutputChannelOn,
  State,
  type ExecuteCommandParams,
  type Middleware,
} from "vscode-languageclient/node";
import { Binary, neutralFolder } from "./binary";
import { candidatePaths, documentSelector, folderPaths } from "./files";
import type { Results } from "./protocol";
import { messageOf } from "./text";

/** Starts capls once there is a manifest for it, and carries commands to it. */
export class Server {
  readonly log = window.createOutputChannel("capls", { log: true });
  private readonly stateChanged = new EventEmitter<void>();
  readonly onDidChangeState = this.stateChanged.event;

  private client: LanguageClient | undefined;
  private queue: Promise<void> = Promise.resolve();
  private failureShown = false;

  constructor(
    private readonly extensionPath: string,
    private readonly middleware: Middleware,
  ) {}

  get isRunning(): boolean {
    return this.client?.state === State.Running;
  }

  /** Starts the server if one of the paths is a manifest or holds one. */
  startFor(paths: string[]): Promise<void> {
    return this.inTurn(async (binary) => {
      if (!this.client && paths.length > 0 && (await binary.findsManifest(paths))) {
        await this.launch(binary);
      }
    });
  }

  async startForWorkspace(): Promise<void> {
    // The open files answer at once, where a large folder takes a while.
    await this.startFor(candidatePaths(workspace.textDocuments));
    await this.startFor(folderPaths());
    if (!this.client && !this.failureShown) {
      this.log.info("No manifest was found. The server waits until one is opened or saved.");
    }
  }

  /** Starts the server at the user's request, and tells whether it runs. */
  async start(): Promise<boolean> {
    this.failureShown = false;
    await this.inTurn(async (binary) => {
      if (this.client?.state !== State.Running && this.client?.state !== State.Starting) {
        await this.shutDown();
        await this.launch(binary);
      }
    });
    return this.client !== undefined;
  }

  stop(): Promise<void> {
    this.failureShown = false;
    return this.inTurn(() => this.shutDown());
  }

  async call<Command extends keyof Results>(
    command: Command,
    uri: Uri,
    options: object = {},
    token?: CancellationToken,
  ): Promise<Results[Command]> {
    if (!this.client) {
      throw new Error("the server is not running");
    }
    const params: ExecuteCommandParams = { command, arguments: [uri.toString(), options] };
    return (await this.client.sendRequest(ExecuteCommandRequest.type, params, token)) as Results[Command];
  }

  /** Runs the steps one after another, so that two events never start two servers. */
  private inTurn(step: (binary: Binary) => Promise<void>): Promise<void> {
    this.queue = this.queue.then(async () => {
      const binary = new Binary(this.extensionPath);
      try {
        await step(binary);
      } catch (error) {
        this.log.error(messageOf(error));
        if (!this.failureShown) {
          this.failureShown = true;
          void binary.explainFailure(messageOf(error));
        }
      }
    });
    return this.queue;
  }

  private async launch(binary: Binary): Promise<void> {
    await binary.verify();
    this.log.info(`Starting ${binary.path}`);
    const client = new LanguageClient(
      "capls",
      { command: binary.path, args: ["serve"], options: { cwd: neutralFolder } },
      {
        documentSelector,
        outputChannel: this.log,
        revealOutputChannelOn: RevealOutputChannelOn.Never,
        middleware: this.middleware,
        initializationOptions: {
          showsReports: true,
          allowRun: workspace.isTrusted,
          besideJsonServer: validatesJson(),
        },
      },
    );
    await client.start();
    this.client = client;
    client.onDidChangeState(() => {
      this.stateChanged.fire();
    });
    this.stateChanged.fire();
  }

  private async shutDown(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    // A server that does not answer in time is ended all the same.
    await client?.dispose().catch((error: unknown) => {
      this.log.warn(messageOf(error));
    });
  }
}

/** Tells whether VS Code's own JSON support reports syntax errors. */
function validatesJson(): boolean {
  const isInstalled = extensions.getExtension("vscode.json-language-features") !== undefined;
  return isInstalled && workspace.getConfiguration("json").get("validate.enable", true);
}
