// Writing lessons in the page, and opening a file of them.

import { replaceWorkspace } from "../state/autosave.js";
import { asJob, fragmentOf, loadCourse } from "./catalogue.js";
import template from "./template.md?raw";

export function writeLesson(text: string = template): void {
  replaceWorkspace(asJob(text), "The preview follows what you write. Share gives the students' link.");
}

/** The lessons go in the address, so that they are still there after a reload. */
export async function studyText(text: string): Promise<void> {
  location.hash = fragmentOf(await loadCourse({ text }), "");
}
