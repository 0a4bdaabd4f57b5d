// What the build provides: see vite.config.js.

/** The bytes of each WebAssembly module. */
declare const MODULE_SIZES: Record<import("./engine/protocol.js").ModuleName, number>;

declare module "virtual:lessons" {
  const course: { title: string; lessons: (import("./course/lesson.js").Lesson & { part: string })[] };
  export default course;
}
