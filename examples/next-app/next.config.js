import typefold from "typefold/next";

// TYPEFOLD_PROFILE=pro npm run build
export default typefold({ profile: process.env.TYPEFOLD_PROFILE ?? "free" })({});
