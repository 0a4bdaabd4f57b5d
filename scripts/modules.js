// The WebAssembly modules. A small one is optimised for size, and the other for speed.

export const MODULES = {
  setwise: { title: "the engine", crate: "setwise-web", features: "whole", isSmall: false },
  starter: { title: "the starter", crate: "setwise-web", features: "", isSmall: true },
  companions: { title: "the other calculi", crate: "setwise-web", features: "companions", isSmall: true },
  course: { title: "the course", crate: "setwise-web-course", features: "", isSmall: true },
};
