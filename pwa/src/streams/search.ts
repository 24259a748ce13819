type Named = { code: string; name: string; stock_group?: string };

/** Without case, accents or punctuation, so that 10111014 finds 101-11-014. */
const plain = (text: string) =>
  text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");

/** The streams that hold every word, in any order. Those that start with the first come first. */
export function matching<S extends Named>(streams: S[], text: string): S[] {
  const words = text.split(/\s+/).map(plain).filter(Boolean);
  const [first] = words;
  if (!first) return streams;
  const starts = ({ code, name }: S) =>
    Number([code, name].some((each) => plain(each).startsWith(first)));
  return streams
    .filter(({ code, name, stock_group = "" }) => {
      const said = [code, name, stock_group].map(plain).join(" ");
      return words.every((word) => said.includes(word));
    })
    .sort((a, b) => starts(b) - starts(a));
}
