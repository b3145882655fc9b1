<script setup lang="ts">
import { flag } from "typefold";

definePageMeta({
  // #if PRO
  alias: "/pro-home",
  // #endif
});

const { data: news } = await useFetch("/api/news");
const edition = flag("PRO") ? "Pro edition" : "Free edition";
</script>

<template>
  <main>
    <h1>{{ edition }}</h1>
    <p>{{ news }}</p>
    <!-- #if PRO -->
    <p>Pro export</p>
    <!-- #endif -->
  </main>
</template>
