// The MI commands for stack frames.

export interface MiFrame {
  level?: string;
  addr: string;
  func?: string;
  fullname?: string;
  line?: string;
  from?: string;
}

export interface StackCommands {
  '-stack-info-depth': { depth: string };
  '-stack-info-frame': { frame: MiFrame };
  '-stack-list-frames': { stack: MiFrame[] };
  '-stack-list-variables': { variables: { name: string; arg?: string; type?: string; value?: string }[] };
}
