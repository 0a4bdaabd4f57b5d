// An unseen file chooser, for a button to open through `input`.

import type { JSX, RefObject } from "preact";

interface Props {
  readonly input: RefObject<HTMLInputElement>;
  readonly isMultiple?: boolean;
  readonly onChoose: (files: File[]) => unknown;
}

export function FileInput({ input, isMultiple, onChoose }: Props): JSX.Element {
  const take = ({ currentTarget }: JSX.TargetedEvent<HTMLInputElement>): void => {
    const files = [...(currentTarget.files ?? [])];
    // Otherwise choosing the same file again would go unnoticed.
    currentTarget.value = "";
    onChoose(files);
  };
  return <input hidden type="file" multiple={isMultiple} ref={input} onChange={take} />;
}
