namespace Guardian.Starknet;

/// <summary>Makes text from a file or a Starknet node fit to show in a one-line error.</summary>
internal static class Excerpt
{
    public static string Quote(ReadOnlySpan<char> text) => $"'{Line(text, 80)}'";

    public static string Line(ReadOnlySpan<char> text, int limit)
    {
        var kept = text[..Math.Min(text.Length, limit)].ToArray();
        for (var i = 0; i < kept.Length; i++)
        {
            if (char.IsControl(kept[i]))
                kept[i] = ' ';
        }

        return new string(kept) + (text.Length > limit ? "..." : "");
    }
}
