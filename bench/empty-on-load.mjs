// An esbuild plugin that is asked about each file and does nothing: the floor for any that reads files.
export default () => ({
  name: "empty",
  setup: (build) => build.onLoad({ filter: /\.ts$/ }, () => undefined),
});
