//! Runtime functions for the library's modules. Unless it says otherwise, one that returns an `Int`
//! returns 0 or an error number, and one that takes a `HandleInOut` needs a vacant one.

macro_rules! functions {
    ($declare:ident) => {
        $declare! {
            reader_open(Text, HandleInOut) -> Int, Any;
            reader_of_input(HandleInOut) -> Void, Any;
            reader_line(Handle, Site) -> OptionalText, Any;
            /// Appends that many bytes, or all that are left.
            reader_bytes(Handle, Int, BytesInOut, Site) -> Void, Any;
            /// Decodes whole characters, from at least that many bytes unless the input ends.
            reader_text(Handle, Int, TextInOut) -> Int, Any;
            reader_seek(Handle, Int) -> Int, Any;

            /// Takes a path, and whether to append.
            writer_open(Text, Bool, HandleInOut) -> Int, Any;
            writer_text(Handle, Text) -> Int, Any;
            writer_bytes(Handle, Bytes) -> Int, Any;
            writer_flush(Handle) -> Int, Any;
            writer_close(Handle) -> Int, Any;

            /// Takes a path, and whether to follow a link. Gives the mode, size, size on disk,
            /// seconds and nanoseconds of the last change, device and inode.
            file_info(Text, Bool, IntsInOut) -> Int, Any;
            file_rename(Text, Text) -> Int, Any;
            file_copy(Text, Text) -> Int, Any;
            file_remove(Text) -> Int, Any;
            /// After a failure, appends the rest of the path to what could not be removed.
            file_remove_all(Text, TextInOut) -> Int, Any;
            /// Takes a path and the contents.
            file_replace(Text, Text) -> Int, Any;
            file_replace_bytes(Text, Bytes) -> Int, Any;
            /// As `folder_list`, but each name follows `d` for a folder, `f` for anything else, or
            /// `?` if the file system does not say.
            folder_entries(Text, TextInOut) -> Int, Any;
            /// Takes a path and the permissions.
            folder_make(Text, Int) -> Int, Any;
            folder_current(TextInOut) -> Int, Any;

            command_new(HandleInOut) -> Void, Any;
            /// Takes what to set: the `p`rogram, the next `a`rgument, a `v`ariable as `NAME=value`,
            /// the `f`older or the `i`nput.
            command_set(Handle, Char, Text) -> Int, Any;
            /// Takes the time limit, whether to inherit the streams, and where to put the output and
            /// the errors. Returns the exit status, or an error number negated.
            command_run(Handle, Float, Bool, TextInOut, TextInOut) -> Int, Any;

            /// Takes `regex_part()` and a pattern. Returns the number of groups, the whole match
            /// included, or else 0 after appending the cause.
            regex_compile(Pointer, Text, HandleInOut, TextInOut) -> Int, Any;
            /// The number of the group of that name, or -1.
            regex_group_number(Handle, Text) -> Int, Any;
            regex_is_match(Handle, Text) -> Bool, Any;
            /// Takes the byte offset at which the last match ended, or -1, and a number of groups.
            /// If there is another match, it gives the start and end of each group, or -1 twice.
            regex_search(Handle, Text, Int, Int, IntsInOut) -> Bool, Any;

            time_unix() -> Float, Any;
            time_sleep(Float) -> Void, Any;
            /// Takes a moment. Sets the name of the local zone then, and returns its seconds east.
            time_zone(Int, TextInOut) -> Int, Any;
        }
    };
}
pub(crate) use functions;
