import type { ComponentChildren } from "preact";

export function Section({ title, children }: { title: string; children: ComponentChildren }) {
  return (
    <section class="section" aria-label={title}>
      <h2>{title}</h2>
      {children}
    </section>
  );
}

export function StepTitle({ number, title }: { number: number; title: string }) {
  return (
    <h2 class="step-title">
      <span class="step-number">{number}</span>
      {title}
    </h2>
  );
}

/** One of the five steps from a file to a program. */
export function Step(props: { number: number; title: string; children: ComponentChildren }) {
  return (
    <section class="section step" aria-label={props.title}>
      <StepTitle number={props.number} title={props.title} />
      {props.children}
    </section>
  );
}
