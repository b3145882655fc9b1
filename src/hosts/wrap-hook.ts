// Reads and replaces the handler of another plugin's hook, which is a function or an object that holds one.

export type HookHandler = (this: object, ...args: unknown[]) => unknown;
export type Hook = HookHandler | { handler: HookHandler };

export const handlerOf = (hook: Hook): HookHandler => (typeof hook === "function" ? hook : hook.handler);

export const withHandler = (hook: Hook, handler: HookHandler): Hook =>
  typeof hook === "function" ? handler : { ...hook, handler };
