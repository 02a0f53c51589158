using System.Text.Json;
using Guardian.Protocol.Words;

namespace Guardian.Protocol.Input;

/// <summary>
/// A value in JSON that a person wrote, with comments, trailing commas and keys in any letter case. Each refusal is a
/// <see cref="FormatException"/> that starts with the value's path.
/// </summary>
internal sealed class UserJson(JsonElement element, string path)
{
    public const int MaxDepth = 8;

    public bool IsObject => element.ValueKind == JsonValueKind.Object;

    public bool IsList => element.ValueKind == JsonValueKind.Array;

    public static UserJson Parse(ReadOnlySpan<byte> utf8)
    {
        try
        {
            var options = new JsonDocumentOptions
            {
                CommentHandling = JsonCommentHandling.Skip,
                AllowTrailingCommas = true,
                MaxDepth = MaxDepth,
            };
            var root = JsonElement.Parse(utf8, options);

            // Half a surrogate pair passes the parser, and fails only when its string is read.
            _ = JsonSerializer.Serialize(root);
            return new(root, "");
        }
        catch (JsonException error) when (error.LineNumber is not null)
        {
            throw new FormatException(Explain(error));
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new FormatException("A string holds an escape that is not valid Unicode.");
        }
    }

    /// <summary>The parser's complaint, with lines counted from one and without its advice for programmers.</summary>
    public static string Explain(JsonException error)
    {
        var cause = error.Message.Split([" Path:", " LineNumber:", " Change the reader"], StringSplitOptions.None)[0];
        if (cause.StartsWith("'0xE2'", StringComparison.Ordinal) || cause.StartsWith("'''", StringComparison.Ordinal))
            cause = "Put keys and text in straight double quotes (\").";
        return $"Invalid JSON on line {error.LineNumber + 1}: {cause[..Math.Min(cause.Length, 300)]}";
    }

    /// <summary>
    /// An object's members, under the names given here. Any other key, or one given twice, is refused.
    /// </summary>
    public Dictionary<string, UserJson> Members(params string[] known)
    {
        Dictionary<string, UserJson> members = [];
        foreach (var (written, value) in Entries())
        {
            var name = known.FirstOrDefault(candidate => Spelling.Fold(candidate) == Spelling.Fold(written))
                ?? throw Error(
                    $"Unknown key {Wording.Quote(written)}. The nearest known one is "
                        + $"'{Spelling.Nearest(written, known)}'."
                );
            if (!members.TryAdd(name, value))
                throw Error($"The key '{name}' is given twice.");
        }

        return members;
    }

    public IEnumerable<(string Key, UserJson Value)> Entries() =>
        IsObject
            ? element.EnumerateObject().Select(member => (member.Name.Trim(), Child(member)))
            : throw Error("Expected an object, in { }.");

    public List<UserJson> Items() =>
        IsList
            ? [.. element.EnumerateArray().Select((item, i) => new UserJson(item, $"{path}[{i + 1}]"))]
            : throw Error("Expected a list, in [ ].");

    /// <summary>A list's items, or this value alone.</summary>
    public List<UserJson> OneOrMore() => IsList ? Items() : [this];

    /// <summary>Reads a string, or a number or a flag just as it is spelt, so that no digit is rounded away.</summary>
    public T Read<T>(Func<string, T> parse)
    {
        var text = element.ValueKind switch
        {
            JsonValueKind.String => element.GetString()!.Trim(),
            JsonValueKind.Number or JsonValueKind.True or JsonValueKind.False => element.GetRawText(),
            JsonValueKind.Null => throw Error("Expected a value, not null."),
            _ => throw Error("Expected one value, not a list or an object."),
        };
        return WithPath(() => parse(text));
    }

    /// <summary>Runs a reader, and puts this value's path before any error of its.</summary>
    public T WithPath<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (FormatException error)
        {
            throw Error(error.Message);
        }
    }

    public FormatException Error(string problem) => new(path == "" ? problem : $"{path}: {problem}");

    private UserJson Child(JsonProperty member) =>
        new(member.Value, $"{path}.{member.Name[..Math.Min(member.Name.Length, 80)].Trim()}".TrimStart('.'));
}
