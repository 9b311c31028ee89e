export { TcpStream } from "./async/tcp-stream.js";
