const typefold = require("typefold/webpack");

module.exports = {
  mode: "production",
  entry: "./src/main.ts",
  resolve: { extensions: [".ts", ".js"] },
  module: { rules: [{ test: /\.ts$/, loader: "esbuild-loader" }] },
  // EDITION=pro npm run build
  plugins: [typefold({ define: { EDITION: process.env.EDITION ?? "free" } })],
};
