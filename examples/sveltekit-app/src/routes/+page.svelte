<script>
  import { flag } from "typefold";

  const { data } = $props();
  const edition = flag("PRO") ? "Pro edition" : "Free edition";
</script>

<h1>{edition}</h1>
<p>{data.news}</p>
<!-- #if PRO -->
<p>Pro export</p>
<!-- #endif -->
