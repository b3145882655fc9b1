import { Toolbar } from "./toolbar.jsx";

export default function Page() {
  return (
    <main>
      {/* #if !PRO */}
      <p>Upgrade for more</p>
      {/* #endif */}
      <Toolbar />
    </main>
  );
}
