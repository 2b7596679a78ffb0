// The build embeds these files as text.
declare module "*.arch" {
  const text: string;
  export default text;
}

declare module "*.xml" {
  const text: string;
  export default text;
}
