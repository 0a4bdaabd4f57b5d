// What Setwise is, and where its manual, its source and its three works are.

import type { JSX } from "preact";
import { Dialog } from "../Dialog.js";

const WORKS = [
  {
    author: "Alain Frisch",
    title: "Théorie, conception et réalisation d'un langage de programmation adapté à XML",
    address: "https://www.cduce.org/papers/frisch_phd.pdf",
    topic: "the thesis on semantic subtyping and CDuce, to which “§” refers",
  },
  {
    author: "Jeremy Siek",
    title: "posts on his blog",
    address: "https://siek.blogspot.com/",
    topic: "intersection types, graph models and gradual typing",
  },
  {
    author: "Étienne Miquey",
    title: "A constructive proof of dependent choice in classical arithmetic via memoization",
    address: "https://arxiv.org/abs/1903.07616",
    topic: "the sequent calculi",
  },
];

export function About({ onClose }: { onClose(): void }): JSX.Element {
  return (
    <Dialog title="About Setwise" onClose={onClose}>
      {() => (
        <div class="about">
          <p>
            A playground for semantic subtyping, where a type is a set of values. It runs wholly in your
            browser, and works offline after one visit.
          </p>
          <p>
            Read <a href="manual/index.html">the manual</a>, or download <a href="source.zip">the source</a>,
            which is under the MIT licence.
          </p>
          <h3>The three works that it implements</h3>
          <ul>
            {WORKS.map(({ author, title, address, topic }) => (
              <li key={author}>
                {author},{" "}
                <a href={address} target="_blank" rel="noopener noreferrer">
                  {title}
                </a>
                : {topic}.
              </li>
            ))}
          </ul>
        </div>
      )}
    </Dialog>
  );
}
