namespace Guardian.Protocol.Input;

/// <summary>Names as people type them.</summary>
internal static class Spelling
{
    private const int MaxCompared = 80;

    /// <summary>Makes fee_budget, FeeBudget and "fee budget" one name.</summary>
    public static string Fold(string name) =>
        string.Concat(name.Where(c => c is not ('_' or '-') && !char.IsWhiteSpace(c))).ToUpperInvariant();

    /// <summary>The known name that the fewest edits lead to.</summary>
    public static string Nearest(string name, IEnumerable<string> known)
    {
        var folded = Fold(name[..Math.Min(name.Length, MaxCompared)]);
        return known.MinBy(candidate => Distance(folded, Fold(candidate)))!;
    }

    private static int Distance(string from, string to)
    {
        var row = Enumerable.Range(0, to.Length + 1).ToArray();
        foreach (var letter in from)
        {
            var diagonal = row[0]++;
            for (var i = 1; i <= to.Length; i++)
            {
                var replaced = diagonal + (letter == to[i - 1] ? 0 : 1);
                (diagonal, row[i]) = (row[i], Math.Min(replaced, Math.Min(row[i], row[i - 1]) + 1));
            }
        }

        return row[^1];
    }
}
