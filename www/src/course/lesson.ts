// Generated from core/course. To refresh: UPDATE=1 cargo test typescript

import type { Diagnostic } from "../../../package/src/report.js";

/**
 * The lessons of one Markdown file.
 */
export type LessonSet = { 
/**
 * The `course` of the front matter, or else the first lesson's title.
 */
title: string, lessons: Array<Lesson>, 
/**
 * What is wrong with the file. The lessons hold whatever could be read.
 */
diagnostics: Array<Diagnostic>, };

export type Lesson = { 
/**
 * Names the lesson in links and in stored progress.
 */
id: string, title: string, 
/**
 * The line of its heading.
 */
line: number, 
/**
 * Its own part of the file, which reads as this lesson alone.
 */
markdown: string, calculus: string, 
/**
 * The view that is open at first.
 */
tab?: string, prose: Array<Prose>, 
/**
 * What the editor holds at first: the program, then the start of the task.
 */
text: string, task?: Task, };

export type Task = { 
/**
 * What the editor's text ends with at first.
 */
start: string, 
/**
 * What each check asks for.
 */
goals: Array<string>, 
/**
 * Whether an answer is only marked when it is submitted, since it could be found by trying each one.
 */
isSubmitted: boolean, prose: Array<Prose>, hints: Array<Array<Prose>>, 
/**
 * What stands under the heading "Solution", its code included.
 */
solution: Array<Prose>, 
/**
 * The editor's text with the solution in place of the start.
 */
solved?: string, };

export type Prose = { form: Form, 
/**
 * The text of a leaf, the target of a link, or the first number of a list.
 */
text: string, children: Array<Prose>, };

export type Form = "text" | "code" | "break" | "rule" | "group" | "paragraph" | "heading" | "quote" | "listing" | "bullets" | "numbers" | "item" | "table" | "head-row" | "row" | "cell" | "emphasis" | "strong" | "lesson-link" | "tab-link" | "web-link";

export type Index = { title: string, entries: Array<Entry>, };

export type Entry = { 
/**
 * The heading that it stands under, if any.
 */
part: string, 
/**
 * A path that cannot leave the folder.
 */
file: string, };

/**
 * The outcome of one check. In its sentences, code stands between ‘ and ’.
 */
export type Mark = { 
/**
 * What was checked, without giving the solution away.
 */
label: string, 
/**
 * Why it failed, with a counter-example where there is one. Absent if it passed.
 */
failure?: string, 
/**
 * Whether the failure is the answer's first error, which may fail many checks alike.
 */
isBlunder: boolean, };
