export default defineNuxtConfig({
  compatibilityDate: "2025-01-01",
  modules: ["typefold/nuxt"],
  sourcemap: false,
  devtools: { enabled: false },
});
