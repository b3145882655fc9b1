// Runs the same tests once for each profile.
module.exports = {
  projects: ["free", "pro"].map((profile) => ({
    displayName: profile,
    transform: { "\\.ts$": ["typefold/jest", { transformer: "ts-jest", profile }] },
  })),
};
