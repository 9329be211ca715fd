// What the charts share.
import { describeMachine, describeRuns } from '../notes.js';
import type { Report } from '../report.js';

export const INK = '#1f2328';
export const FAINT_INK = '#656d76';
export const GRID = '#e4e7eb';
export const FOOTER_HEIGHT = 52;

interface Frame {
  readonly title: string;
  /** Which way is better. */
  readonly reading: string;
  readonly width: number;
  readonly height: number;
}

/** A whole SVG file, with the machine and the method below the shapes. */
export function frame(report: Report, { title, reading, width, height }: Frame, shapes: readonly string[]): string {
  const footer = `font-size="11" fill="${FAINT_INK}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"` +
      ` role="img" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="${INK}">`,
    `<title>${title}</title>`,
    // Opaque, so that it can be read on a dark page too.
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    ...shapes,
    text(20, height - 30, describeMachine(report), footer),
    text(20, height - 14, `${describeRuns(report)} at scale ${report.baseScale}. ${reading}`, footer),
    '</svg>\n',
  ].join('\n');
}

/** 1, 2 or 5 times a power of ten, such that at most six steps reach `highest`. */
export function tickStep(highest: number): number {
  const power = 10 ** Math.floor(Math.log10(highest / 6));
  return [1, 2, 5, 10].map((factor) => factor * power).find((step) => highest / step <= 6)!;
}

export function text(x: number, y: number, content: string, attributes = ''): string {
  const escaped = content.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  return `<text x="${x}" y="${round(y)}"${attributes && ` ${attributes}`}>${escaped}</text>`;
}

export function round(value: number): number {
  return Math.round(value * 100) / 100;
}
