namespace Guardian.Sandbox.Vm;

/// <summary>The steps that a call, and every call under it, may still take.</summary>
internal sealed class StepBudget(long steps)
{
    public long Used { get; private set; }

    public void Spend()
    {
        if (Used >= steps)
            throw new VmException("Could not reach the end of the program. RunResources has no remaining steps.\n");
        Used++;
    }
}
