"""The vendor's wire: operations, their models, and how a request finds and reaches one."""
