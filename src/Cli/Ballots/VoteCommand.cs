using System.CommandLine;
using Guardian.Cli.Input;
using Guardian.Cli.Keys;
using Guardian.Cli.Sending;
using Guardian.Protocol.Answers;
using Guardian.Protocol.Input;
using Guardian.Protocol.Votes;
using Guardian.Protocol.Words;

namespace Guardian.Cli.Ballots;

/// <summary><c>guardian vote</c>: a friend or a cold key reads a ballot and signs it, with no network.</summary>
internal sealed class VoteCommand(Terminal terminal)
{
    private readonly KeystoreAccess keystores = new(terminal);
    private readonly Argument<string> path = new("FILE") { Description = "The ballot file. Up to 1 MiB." };
    private readonly Option<bool> yes = Dialog.CreateOption(),
        json = JsonOutput.CreateOption();
    private readonly Option<bool> answer = new("--answer")
    {
        Description = "Sign as the user's answer key, not as a party.",
    };
    private readonly Option<string> output = Flags.Text("--out", "FILE", "Write a new file, and leave FILE as it is.");

    private readonly Option<string> keystore = Flags.Text(
        "--keystore",
        "FILE",
        $"The key to sign with. By default {ChainFlags.KeystoreVariable}."
    );

    private readonly Option<string> newKey = Flags.Text(
        "--new-key",
        "KEY",
        "For a ballot that names an owner key: that key, as the user told it to you directly."
    );

    public static Command Create(Terminal terminal) => new VoteCommand(terminal).Define();

    private Command Define()
    {
        var command = new Command("vote", "Read a ballot file and add your vote to it. Needs no network.")
        {
            path,
            keystore,
            keystores.PasswordFile,
            newKey,
            answer,
            output,
            yes,
            json,
        };
        command.SetAction(Run);
        return command;
    }

    private void Run(ParseResult parsed)
    {
        var file = BallotFile.Read(parsed.GetRequiredValue(path));
        var (copy, isAnswer) = (parsed.GetValue(output), parsed.GetValue(answer));
        VoterChecks.RequireSignable(file, DateTimeOffset.UtcNow);
        VoterChecks.RequireNewKey(file.Ballot, parsed.Read(newKey, Identifiers.Key));
        if (copy is not null)
            BallotFile.RequireFree(copy);
        var source = parsed.GetValue(keystore)
            ?? terminal.NonBlankVariable(ChainFlags.KeystoreVariable)
            ?? throw new CommandException($"No key was given. Use --keystore, or set {ChainFlags.KeystoreVariable}.");

        var dialog = new Dialog(terminal, parsed.GetValue(yes));
        dialog.Say(BallotWords.Of(file.Ballot));
        dialog.Warn([.. VoterChecks.Warnings(file.Ballot), .. AddressWarnings.Of(file.Ballot)]);
        dialog.Say(
            isAnswer
                ? "Your answer tells the guardians that you want exactly this."
                : "Vote only if the user asked you for this, and you know that this is their account. "
                    + "A vote cannot be taken back."
        );
        dialog.Confirm(isAnswer ? "Sign this as your answer?" : "Vote for this?", "Nothing was signed.");

        using var key = keystores.Open(source, parsed);

        // On a shared drive someone else may have voted while this user was reading.
        var latest = copy is null ? BallotFile.Read(file.Path) : file;
        if (latest.Hash != file.Hash)
            throw new CommandException($"{file.Path} changed while you were reading it, so nothing was signed.");
        if (isAnswer && copy is null && latest.Signed.Answer is { } earlier && earlier.Key != key.PublicKey)
        {
            throw new CommandException(
                $"{file.Path} holds another key's answer. Write yours to a new file with --out."
            );
        }

        var signed = isAnswer
            ? latest.Signed with
            {
                Answer = Answer.Sign(file.Ballot, key),
            }
            : latest.Signed.With(file.Ballot.Sign(key));
        BallotChecks.CheckedHash(signed);
        BallotFile.Write(copy ?? file.Path, signed, replace: copy is null);
        dialog.Show();
        terminal.Report(
            parsed.GetValue(json),
            new
            {
                File = copy ?? file.Path,
                file.Hash,
                Key = key.PublicKey,
                Votes = signed.Votes.Count,
                Answered = signed.Answer is not null,
            },
            $"{copy ?? file.Path} now holds your {(isAnswer ? "answer" : "vote")}, by the key {key.PublicKey}.",
            isAnswer ? "Send it on to the guardians." : "Send it back to whoever will run 'guardian account submit'."
        );
    }
}
