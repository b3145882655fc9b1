// tsserver finds a plugin without the `exports` map, so this folder has a package.json of its own.
// It also loads it with require(), and logs the reason if this Node is too old to require an ES module.
module.exports = ({ typescript }) => require("../dist/src/editor/index.js").createPlugin(typescript);
