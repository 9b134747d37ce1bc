//! Runtime functions for input, output, files and the environment.

/// The function that ends the program on request, which a parallel loop may not call.
pub const EXIT: &str = "exit";
/// Those that reach standard input, which it may not call either.
pub const INPUT: [&str; 4] = ["read_line", "read_all", "read_all_bytes", "reader_of_input"];

macro_rules! functions {
    ($declare:ident) => {
        $declare! {
            /// Takes whether to end the line.
            print(Text, Bool) -> Void, Local;
            /// As `print`, to standard error.
            eprint(Text, Bool) -> Void, Local;
            write(Bytes) -> Void, Local;
            flush() -> Void, Local;
            read_line() -> OptionalText, Local;
            read_all() -> Text, Local;
            read_all_bytes(BytesInOut) -> Void, Any;
            exit(Int) -> Never, Any;
            /// Does not count the program's name.
            argument_count() -> Int, Local;
            argument(Int) -> Text, Local;
            /// The last name of the path by which the program was started.
            program_name() -> Text, Local;
            environment(Text) -> OptionalText, Local;
            /// Appends a string as the system spells it, which `io/names.rs` explains.
            bytes_append_name(BytesInOut, Text) -> Void, Any;
            now() -> Float, Local;
            /// A number that differs from call to call and from run to run.
            entropy() -> Uint, Local;

            /// Takes a path. Like the next four, it returns 0 or an error number.
            file_read(Text, TextInOut) -> Int, Any;
            file_read_bytes(Text, BytesInOut) -> Int, Any;
            /// Takes a path, the contents and whether to append.
            file_write(Text, Text, Bool) -> Int, Local;
            file_write_bytes(Text, Bytes, Bool) -> Int, Local;
            /// Appends each name in a folder, with `/` after it.
            folder_list(Text, TextInOut) -> Int, Any;
            file_exists(Text) -> Bool, Local;
            /// Describes an error number.
            error_text(Int) -> Text, Local;
        }
    };
}
pub(crate) use functions;
