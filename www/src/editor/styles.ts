// CodeMirror adds its rules in a <style> element, which the content security policy forbids. A constructed
// style sheet is allowed, so its rules are sent there instead.

import { StyleModule } from "style-mod";

export function mountEditorStylesWithoutInlineCss(): void {
  const sheet = new CSSStyleSheet();
  const mounted = new Set<StyleModule>();
  document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];
  StyleModule.mount = (_root, modules) => {
    const before = mounted.size;
    for (const module of [modules].flat()) mounted.add(module);
    // In a layer, so that the page's own rules win over them.
    if (mounted.size > before)
      sheet.replaceSync(`@layer editor { ${[...mounted].map((module) => module.getRules()).join("\n")} }`);
  };
}
