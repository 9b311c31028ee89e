// The build makes this module from the folder `page`.
declare module "virtual:page" {
  export const script: string;
  export const style: string;
}
