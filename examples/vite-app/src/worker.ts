// #if DEV
postMessage("Verbose worker");
// #else
postMessage("Quiet worker");
// #endif
