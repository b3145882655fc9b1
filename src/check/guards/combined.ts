// Re-exports combinedSettings for the editor.
export { combinedSettings } from "../../compiler/combined-settings.ts";
