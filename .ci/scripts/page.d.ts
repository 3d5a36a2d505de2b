// What the scripts are given without an import.

/** Loaded by app/templates/index.html. */
declare const Bokeh: any;

/** What `render` is given, by assets/scripts/ui/mirror.js. Its own parameters: `Model & { label: string }`. */
interface Model {
  kind: string;
  shown: boolean;
  lit: boolean;
  readonly node: HTMLElement;
  on(names: string | string[], listener: (message: any) => void): void;
  send(message: unknown): void;
}

/** The model of a Panel component, which carries a mirror's patches. */
interface Bridge {
  on(name: string, listener: (data: any) => void): void;
  send_msg(text: string): void;
}
