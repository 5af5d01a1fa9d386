// The twelve characters that ESC R changes.

const USA = "#$@[\\]^`{|}~";

/** By the parameter of ESC R. */
const NATIONAL_SETS: readonly string[] = [
  USA,
  "#$à°ç§^`éùè¨", // France
  "#$§ÄÖÜ^`äöüß", // Germany
  "£$@[\\]^`{|}~", // United Kingdom
  "#$@ÆØÅ^`æøå~", // Denmark I
  "#¤ÉÄÖÅÜéäöåü", // Sweden
  "#$@°\\é^ùàòèì", // Italy
  "₧$@¡Ñ¿^`¨ñ}~", // Spain I
  "#$@[¥]^`{|}~", // Japan
  "#¤ÉÆØÅÜéæøåü", // Norway
  "#$ÉÆØÅÜéæøåü", // Denmark II
  "#$á¡Ñ¿é`íñóú", // Spain II
  "#$á¡Ñ¿éüíñóú", // Latin America
];

export function nationalCharacter(set: number, character: string): string {
  return set === 0 ? character : (NATIONAL_SETS[set]?.[USA.indexOf(character)] ?? character);
}

/** For where only ASCII can go: letters lose their accents. */
export function inAscii(text: string): string {
  return text
    .normalize("NFD")
    .replace(/\p{Mark}/gu, "")
    .replace(/[^ -~]/g, "?");
}
