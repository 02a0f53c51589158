using System.Text;

namespace Guardian.Starknet.Keys;

/// <summary>Unicode's normal form KC. The runtime's own needs ICU, and without it leaves all text as it is.</summary>
internal static class Nfkc
{
    // Hangul syllables are in no table: each is computed from its lead consonant, vowel and tail.
    private const int FirstSyllable = 0xAC00,
        FirstLead = 0x1100,
        FirstVowel = 0x1161,
        NoTail = 0x11A7;
    private const int Leads = 19,
        Vowels = 21,
        Tails = 28;

    private static readonly Dictionary<int, (int Class, int[] Parts)> Characters = [];
    private static readonly Dictionary<(int, int), int> Composites = [];

    static Nfkc()
    {
        using var table = new StreamReader(typeof(Nfkc).Assembly.GetManifestResourceStream("nfkc.txt")!);
        while (table.ReadLine() is { } line)
        {
            if (line.StartsWith('#'))
                continue;
            var fields = Array.ConvertAll(line.Split(';'), Numbers);
            Characters[fields[0][0]] = (fields[1][0], fields[2]);
            if (fields[3] is [var first, var second])
                Composites[(first, second)] = fields[0][0];
        }

        static int[] Numbers(string field) =>
            [.. field.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(hex => Convert.ToInt32(hex, 16))];
    }

    public static string Normalize(ReadOnlySpan<char> text)
    {
        List<int> composed = [];
        var starter = -1;
        foreach (var point in Decompose(text))
        {
            var isBlocked = starter < 0 || (starter < composed.Count - 1 && ClassOf(composed[^1]) >= ClassOf(point));
            if (!isBlocked && Compose(composed[starter], point) is { } composite)
            {
                composed[starter] = composite;
                continue;
            }

            if (ClassOf(point) == 0)
                starter = composed.Count;
            composed.Add(point);
        }

        return string.Concat(composed.Select(point => new Rune(point)));
    }

    /// <summary>With each run of combining marks in the order of their classes.</summary>
    private static List<int> Decompose(ReadOnlySpan<char> text)
    {
        List<int> points = [];
        foreach (var rune in text.EnumerateRunes())
        {
            foreach (var part in Characters.GetValueOrDefault(rune.Value).Parts ?? [rune.Value])
            {
                var place = points.Count;
                while (place > 0 && ClassOf(part) != 0 && ClassOf(points[place - 1]) > ClassOf(part))
                    place--;
                points.Insert(place, part);
            }
        }

        return points;
    }

    private static int? Compose(int first, int second)
    {
        if (first - FirstLead is >= 0 and < Leads && second - FirstVowel is >= 0 and < Vowels)
            return FirstSyllable + ((first - FirstLead) * Vowels + second - FirstVowel) * Tails;
        var lacksTail =
            first - FirstSyllable is >= 0 and < Leads * Vowels * Tails && (first - FirstSyllable) % Tails == 0;
        if (lacksTail && second - NoTail is > 0 and < Tails)
            return first + second - NoTail;
        return Composites.TryGetValue((first, second), out var composite) ? composite : null;
    }

    private static int ClassOf(int point) => Characters.GetValueOrDefault(point).Class;
}
