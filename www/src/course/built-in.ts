// The files of www/lessons, bundled so that the course works offline.

const texts = import.meta.glob<string>("../../lessons/*.md", {
  query: "?raw",
  import: "default",
  eager: true,
});

export const builtInText = async (file: string): Promise<string> => texts[`../../lessons/${file}`] ?? "";
