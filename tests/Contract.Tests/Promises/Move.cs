namespace Guardian.Contract.Tests.Promises;

/// <summary>One step of a random history.</summary>
/// <param name="Label">Holds no address, so that it reads the same on every chain.</param>
/// <param name="Signers">Every key that signed it.</param>
public sealed record Move(string Label, IReadOnlyList<PrivateKey> Signers, Func<Task> Send)
{
    /// <summary>What the signers voted on, if they did.</summary>
    public AccountAction? Action { get; init; }

    /// <summary>The party whose proposal it tries to complete.</summary>
    public Party? Completes { get; init; }

    public int Times { get; init; } = 1;
}
