using System.CommandLine;
using Guardian.Protocol.Words;

namespace Guardian.Cli;

/// <summary>
/// Tells the user, on standard error, what is about to happen, and asks. Lines are held back until a question or a
/// point of no return, so that under --yes a refusal is still the only line.
/// </summary>
internal sealed class Dialog(Terminal terminal, bool yes)
{
    private readonly List<string> held = [];

    public static Option<bool> CreateOption() =>
        new("--yes", "-y") { Description = "Do not ask for confirmation. Needed where there is no terminal." };

    public void Say(params IEnumerable<string> lines) => held.AddRange(lines);

    public void Say(BallotWords words) => Say([words.Title, .. words.Lines.Select(line => $"  {line}")]);

    public void Warn(params IEnumerable<string> warnings) => Say(warnings.Select(warning => $"Warning: {warning}"));

    /// <summary>Shows what was held back, and then these lines.</summary>
    public void Show(params IEnumerable<string> lines)
    {
        foreach (var line in held.Concat(lines))
            terminal.Error.WriteLine(Terminal.Sanitize(line));
        held.Clear();
    }

    /// <param name="otherwise">What the command ends with, unless the reply is yes.</param>
    public void Confirm(string question, string otherwise)
    {
        if (yes)
            return;
        if (terminal.Ask is null)
            throw new CommandException("There is no terminal to ask for confirmation at. Add --yes to go ahead.");

        if (!Offer(question))
            throw new CommandException(otherwise);
    }

    /// <summary>Asks about something beyond the command itself, to which --yes is no consent.</summary>
    public bool Offer(string question)
    {
        if (yes || terminal.Ask is null)
            return false;
        Show();
        return terminal.Ask($"{question} [y/N] ")?.Trim().ToUpperInvariant() is "Y" or "YES";
    }
}
