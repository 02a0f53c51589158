using System.Text;
using System.Text.Json;

namespace Guardian.Protocol.Input;

/// <summary>The one reader of users' files, which come as editors and shells on any system have saved them.</summary>
internal static class UserFile
{
    /// <summary>The limit on a file's size, unless a command states a lower one.</summary>
    public const int MaxBytes = 64 << 20;

    // UTF-32's little-endian mark starts like UTF-16's, so it is tried first.
    private static readonly Encoding[] Encodings =
    [
        new UTF32Encoding(bigEndian: false, byteOrderMark: true, throwOnInvalidCharacters: true),
        new UTF32Encoding(bigEndian: true, byteOrderMark: true, throwOnInvalidCharacters: true),
        new UnicodeEncoding(bigEndian: false, byteOrderMark: true, throwOnInvalidBytes: true),
        new UnicodeEncoding(bigEndian: true, byteOrderMark: true, throwOnInvalidBytes: true),
        new UTF8Encoding(encoderShouldEmitUTF8Identifier: true, throwOnInvalidBytes: true),
    ];

    /// <summary>
    /// Hands a file's text to a parser as clean UTF-8, and puts the file's name before what it refuses.
    /// </summary>
    public static T Parse<T>(string path, Func<ReadOnlySpan<byte>, T> parse, int maxBytes = MaxBytes)
    {
        // Leading blank lines stay, so that the parser's line numbers are the editor's.
        var text = Unfence(DecodeNonBlank(path, maxBytes));
        var blankLines = text.AsSpan(0, text.Length - text.AsSpan().TrimStart().Length).Count('\n');
        var utf8 = Encoding.UTF8.GetBytes(new string('\n', blankLines) + text.Trim());
        try
        {
            return parse(utf8);
        }
        catch (JsonException error) when (error.LineNumber is not null)
        {
            throw new InputException($"{path}: {UserJson.Explain(error)}");
        }
        catch (Exception error) when (error is FormatException or JsonException)
        {
            throw new InputException($"{path}: {error.Message}");
        }
    }

    /// <summary>A file's text, with LF for every line ending and no white space at either end.</summary>
    public static string ReadText(string path, int maxBytes = MaxBytes) => DecodeNonBlank(path, maxBytes).Trim();

    /// <summary>A file's text without the line breaks at either end. It keeps its spaces, and may be empty.</summary>
    public static string ReadVerbatim(string path, int maxBytes) => Decode(path, maxBytes).Trim('\n');

    // A ballot that was sent through a chat is often pasted with the fence of its code block.
    private static string Unfence(string text)
    {
        var body = text.Trim();
        return body.StartsWith("```", StringComparison.Ordinal) && body.EndsWith("\n```", StringComparison.Ordinal)
            ? text[..text.IndexOf('`')] + body[body.IndexOf('\n')..^3]
            : text;
    }

    private static string DecodeNonBlank(string path, int maxBytes) =>
        Decode(path, maxBytes) is var text && !string.IsNullOrWhiteSpace(text)
            ? text
            : throw new InputException($"{path} is empty.");

    private static string Decode(string path, int maxBytes)
    {
        var bytes = ReadBytes(path, maxBytes);
        var marked = Encodings.FirstOrDefault(candidate => bytes.AsSpan().StartsWith(candidate.Preamble));
        var encoding = marked
            ?? bytes switch
            {
                // Without a mark, UTF-16 shows in the zero half of its first character.
                [not 0, 0, ..] => Encodings[2],
                [0, not 0, ..] => Encodings[3],
                _ => Encodings[4],
            };

        string text;
        try
        {
            // DOS tools end a file with Ctrl+Z.
            text = encoding.GetString(bytes).TrimStart('\uFEFF').TrimEnd('\u001A');
        }
        catch (DecoderFallbackException)
        {
            throw new InputException($"{path} is not text in UTF-8 or UTF-16. Save it as UTF-8.");
        }

        return text.Replace("\r\n", "\n").Replace('\r', '\n');
    }

    private static byte[] ReadBytes(string path, int maxBytes)
    {
        if (string.IsNullOrWhiteSpace(path))
            throw new InputException("A file's name is empty.");
        if (Directory.Exists(path))
            throw new InputException($"{path} is a folder, not a file.");

        try
        {
            // A pipe has no length to check beforehand, so the limit applies while reading.
            using var file = File.OpenRead(path);
            using var content = new MemoryStream();
            var buffer = new byte[1 << 16];
            while (file.Read(buffer) is > 0 and var count)
            {
                if (content.Length + count > maxBytes)
                    throw new InputException($"{path} is larger than the limit of {Size(maxBytes)}.");
                content.Write(buffer, 0, count);
            }

            return content.ToArray();
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException($"{path} does not exist.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path} cannot be read: {error.Message}");
        }
    }

    private static string Size(int bytes) => bytes >= 1 << 20 ? $"{bytes >> 20} MiB" : $"{bytes >> 10} KiB";
}
